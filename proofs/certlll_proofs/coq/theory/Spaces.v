(** * Shearer's criterion gives the local lemma in every finite probability space *)

From Certlll Require Export Shearer.

Definition undirected (G : system) : Prop := forall u v, adjacent G u v = adjacent G v u.

Lemma shearer_holds_iff G : undirected G ->
  shearer_holds G <-> positive_within (adjacent G) (probability G) (below (count G)) everything.
Proof.
  intros symmetric. pose proof (below_distinct (count G)). split.
  - intros holds S _. unfold Zq. rewrite (poly_ext _ _ _ S (meet everything S)) by easy.
    rewrite <- poly_filter, <- independence_polynomial_is_poly. apply holds.
    split; [now apply NoDup_filter | apply incl_filter].
  - intros positive l [? ?]. rewrite independence_polynomial_is_poly, (poly_within _ _ symmetric (below (count G)));
      auto. now apply positive.
Qed.

Lemma none_of_spec {O} (A : N -> O -> bool) l o : none_of A l o = true <-> forall v, In v l -> A v o = false.
Proof. unfold none_of. rewrite forallb_forall. now setoid_rewrite negb_true_iff. Qed.

(** The lopsided local lemma, for any measure [P] of events. *)
Section LocalLemma.
  Variables (O : Type) (P : (O -> bool) -> Q) (G : system) (A : N -> O -> bool).
  Hypothesis monotone : forall a b, (forall o, a o = true -> b o = true) -> P a <= P b.
  Hypothesis additive : forall a b, P b == P (fun o => a o && b o) + P (fun o => negb (a o) && b o).
  Hypothesis not_null : 0 < P (fun _ => true).
  Hypothesis lopsided : forall v others, set_of_events G (v :: others) ->
    (forall u, In u others -> adjacent G v u = false) ->
    P (fun o => A v o && none_of A others o) <= probability G v * P (none_of A others).

  Theorem local_lemma : undirected G -> (forall v, In v (below (count G)) -> 0 <= probability G v) ->
    shearer_holds G -> 0 < P (none_of A (below (count G))).
  Proof.
    intros symmetric nonnegative holds%shearer_holds_iff; [|easy].
    pose proof (below_distinct (count G)) as distinct. set (U := below (count G)) in *.
    set (F S := P (none_of A (filter S U))).
    apply (Qlt_le_trans _ (F everything)).
    2: { apply monotone. intros o. rewrite !none_of_spec. intros H v ?. now apply H, filter_In. }
    apply (shearers_lemma _ _ _ symmetric distinct nonnegative F holds).
    - intros S T H. unfold F. now rewrite (filter_ext_in _ _ _ H).
    - apply (Qlt_le_trans _ _ _ not_null), monotone. intros o _. apply none_of_spec. now intros v [_ ?]%filter_In.
    - intros v S Uv Sv. unfold recursion, F. rewrite (additive (A v) (none_of A (filter (without v S) U))).
      apply (Qle_trans _ (P (fun o => negb (A v o) && none_of A (filter (without v S) U) o))).
      + enough (P (fun o => A v o && none_of A (filter (without v S) U) o)
                <= probability G v * P (none_of A (filter (far (adjacent G) v S) U))) by lra.
        eapply Qle_trans; [|apply lopsided].
        * apply monotone. intros o. rewrite !andb_true_iff, !none_of_spec. intros [? H]. split; [easy|].
          intros u [? [? _]%andb_true_iff]%filter_In. now apply H, filter_In.
        * split; [constructor; [|now apply NoDup_filter] | apply incl_cons; [easy | apply incl_filter]].
          rewrite filter_In. unfold far. by_cases.
        * now intros u [_ [_ ?%negb_true_iff]%andb_true_iff]%filter_In.
      + apply monotone. intros o. rewrite andb_true_iff, negb_true_iff, !none_of_spec.
        intros [? H] u [? ?]%filter_In. destruct (N.eq_dec u v) as [->|]; [easy|].
        apply H, filter_In. split; by_cases.
  Qed.
End LocalLemma.

Theorem shearer_avoids G : undirected G -> shearer_holds G -> avoidable G.
Proof.
  intros symmetric holds s A fit.
  assert (nonnegative : forall a, 0 <= Pr s a).
  { intros a. apply sum_nonnegative. intros o.
    apply Qmult_le_0_compat; [apply weights_are_not_negative | apply indicator_nonnegative]. }
  apply local_lemma; auto.
  - intros a b H. apply sum_le. intros o _. apply times_le; [apply weights_are_not_negative | apply indicator_le, H].
  - intros a b. unfold Pr. rewrite <- sum_plus. apply sum_ext. intros o _. destruct (a o), (b o); simpl; lra.
  - unfold Pr. rewrite (sum_ext _ (weight s)), weights_sum_to_one; [lra | intros; simpl; lra].
  - intros v others events distant. destruct (fit v) as [small independent]; [apply events; now left|].
    rewrite independent by easy. now apply Qmult_le_compat_r.
  - intros v [small _]%fit. now apply (Qle_trans _ _ _ (nonnegative (A v))).
Qed.
