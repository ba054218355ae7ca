(** * The independence polynomial *)

From Certlll Require Export Basics.

Definition set := N -> bool.
Definition everything : set := fun _ => true.
Definition meet (S T : set) : set := fun u => S u && T u.
Definition outside (S : set) : set := fun u => negb (S u).
Definition without (v : N) (S : set) : set := fun u => S u && negb (u =? v)%N.

(** Proves a statement about the members of sets, by cases. *)
Ltac by_cases :=
  unfold everything, meet, outside, without in *; simpl in *;
  repeat match goal with |- context [(?u =? ?v)%N] => destruct (N.eqb_spec u v); try subst u end;
  repeat match goal with
         | |- context [?S ?u] => lazymatch type of u with N => idtac end;
                                 lazymatch type of (S u) with bool => destruct (S u) eqn:? end
         end;
  simpl in *; try easy; try congruence.

Section Polynomial.
  Variable adj : N -> N -> bool.
  Variable w : N -> Q.

  (** The sum, over the stable subsets of the members of [l] that lie in [S], of the product of [w]. *)
  Fixpoint poly (l : list N) (S : set) : Q :=
    match l with
    | [] => 1
    | v :: rest => poly rest S + if S v then w v * poly rest (meet S (outside (adj v))) else 0
    end.

  (** What is left of [S] once [v] and its neighbors are gone. *)
  Definition far (v : N) (S : set) : set := meet (without v S) (outside (adj v)).

  Lemma poly_ext l : forall S T, (forall u, In u l -> S u = T u) -> poly l S = poly l T.
  Proof.
    induction l as [|v l IH]; simpl; intros S T H; [easy|].
    rewrite (H v), (IH S T), (IH (meet S (outside (adj v))) (meet T (outside (adj v)))); auto.
    intros u ?. unfold meet. rewrite H; auto.
  Qed.

  Lemma poly_empty l S : (forall u, In u l -> S u = false) -> poly l S == 1.
  Proof. induction l as [|v l IH]; simpl; intros H; [easy | now rewrite H, IH by auto]. Qed.

  Lemma poly_filter l T : forall S, poly (filter T l) S == poly l (meet S T).
  Proof.
    induction l as [|v l IH]; simpl; intros S; [easy|]. unfold meet at 2.
    destruct (T v); simpl; [rewrite andb_true_r | rewrite andb_false_r, IH; lra].
    destruct (S v); rewrite !IH; [|easy].
    rewrite (poly_ext l (meet (meet S _) T) (meet (meet S T) (outside (adj v)))); [easy|]. intros; by_cases.
  Qed.

  Lemma poly_app l m : (forall u v, In u l -> In v m -> adj u v = false) ->
    forall S, poly (l ++ m) S == poly l S * poly m S.
  Proof.
    induction l as [|v l IH]; simpl; intros apart S; [lra|].
    destruct (S v); rewrite !IH by auto; [|lra].
    rewrite (poly_ext m (meet S _) S); [lra|].
    intros u ?. unfold meet, outside. rewrite apart by auto. apply andb_true_r.
  Qed.

  (** ** With weights that are not negative *)

  Section Nonnegative.
    Hypothesis w_nonnegative : forall v, 0 <= w v.

    Lemma poly_at_least_one l : forall S, 1 <= poly l S.
    Proof.
      induction l as [|v l IH]; simpl; intros S; [lra|].
      generalize (IH S) (IH (meet S (outside (adj v)))) (w_nonnegative v). destruct (S v); nra.
    Qed.

    Lemma poly_union l : forall S A B, (forall u, S u = true -> A u || B u = true) ->
      poly l S <= poly l A * poly l B.
    Proof.
      induction l as [|v l IH]; simpl; intros S A B cover; [lra|].
      set (rest := fun X => meet X (outside (adj v))). fold (rest S) (rest A) (rest B).
      assert (left : poly l (rest S) <= poly l (rest A) * poly l B)
        by (apply IH; intros u; generalize (cover u); unfold rest; by_cases; auto).
      assert (right : poly l (rest S) <= poly l A * poly l (rest B))
        by (apply IH; intros u; generalize (cover u); unfold rest; by_cases; auto).
      apply (times_le _ _ _ (w_nonnegative v)) in left, right.
      assert (grow : forall X, 0 <= w v * poly l X)
        by (intros X; generalize (poly_at_least_one l X) (w_nonnegative v); nra).
      generalize (IH S A B cover) (cover v) (grow (rest A)) (grow (rest B)).
      generalize (poly_at_least_one l A) (poly_at_least_one l B).
      destruct (S v), (A v), (B v); simpl; intros; nra.
    Qed.
  End Nonnegative.

  (** ** In a graph without directions *)

  Hypothesis adj_symmetric : forall u v, adj u v = adj v u.

  Lemma poly_pivot l v : NoDup l -> In v l ->
    forall S, S v = true -> poly l S == poly l (without v S) + w v * poly l (far v S).
  Proof.
    induction 1 as [|x l fresh _ IH]; [easy|]. intros [->|inside] S Sv; simpl.
    - replace (without v S v) with false by by_cases. replace (far v S v) with false by (unfold far; by_cases).
      rewrite Sv, (poly_ext l (without v S) S), (poly_ext l (far v S) (meet S (outside (adj v)))); [lra| |];
        intros; unfold far; by_cases.
    - assert (x <> v) by congruence.
      replace (without v S x) with (S x) by by_cases.
      replace (far v S x) with (S x && negb (adj v x)) by (unfold far; by_cases).
      rewrite (IH inside S Sv). destruct (S x); simpl; [|lra].
      pose proof (adj_symmetric x v). set (T := meet S (outside (adj x))). destruct (adj v x) eqn:?; simpl.
      + rewrite (poly_ext l (meet (without v S) _) T); [lra|]. intros; unfold T; by_cases.
      + rewrite (IH inside T) by (unfold T; by_cases).
        rewrite (poly_ext l (meet (without v S) _) (without v T)), (poly_ext l (meet (far v S) _) (far v T));
          [lra| |]; intros; unfold far, T; by_cases.
  Qed.

  (** The order of the list does not matter, nor does what it has beyond [S]. *)
  Lemma poly_within U l : NoDup U -> NoDup l -> incl l U -> forall S, poly l S == poly U (meet S (member l)).
  Proof.
    intros ?. induction 1 as [|v l fresh _ IH]; intros inside S.
    - symmetry. apply poly_empty. intros; by_cases.
    - apply incl_cons_inv in inside as [? inside]. rewrite <- member_spec, not_true_iff_false in fresh.
      cbn [poly]. destruct (S v) eqn:Sv; rewrite !(IH inside).
      + rewrite (poly_pivot U v) with (S := meet S (member (v :: l))) by (auto; by_cases).
        rewrite (poly_ext U (without v _) (meet S (member l))).
        rewrite (poly_ext U (far v _) (meet (meet S (outside (adj v))) (member l))).
        all: try easy; intros; unfold far; by_cases.
      + rewrite (poly_ext U (meet S (member (v :: l))) (meet S (member l))); [lra|]. intros; by_cases.
  Qed.

  (** It is the product over two parts with no edge between them. *)
  Lemma poly_split U S C : NoDup U ->
    (forall u v, S u = true -> S v = true -> C u = true -> C v = false -> adj u v = false) ->
    poly U S == poly U (meet S C) * poly U (meet S (outside C)).
  Proof.
    intros _. revert S. induction U as [|v U IH]; simpl; intros S apart; [easy|].
    unfold meet at 3 7. unfold outside at 4. destruct (S v) eqn:Sv; simpl; [|rewrite (IH S apart); lra].
    set (T := meet S (outside (adj v))). rewrite (IH S apart), (IH T).
    2: { unfold T. intros a b [? _]%andb_true_iff [? _]%andb_true_iff. auto. }
    destruct (C v) eqn:Cv; simpl.
    - rewrite (poly_ext U (meet T C) (meet (meet S C) (outside (adj v)))) by (intros; unfold T; by_cases).
      rewrite (poly_ext U (meet T _) (meet S (outside C))); [lra|].
      intros u _. generalize (apart v u Sv). unfold T. by_cases. intuition.
    - rewrite (poly_ext U (meet T (outside C)) (meet (meet S (outside C)) (outside (adj v))))
        by (intros; unfold T; by_cases).
      rewrite (poly_ext U (meet T C) (meet S C)); [lra|].
      intros u _. generalize (apart u v). rewrite (adj_symmetric u v). unfold T. by_cases. intuition.
  Qed.

  (** A stable set has at most one member of a clique. *)
  Lemma poly_clique U K : NoDup U -> (forall v, 0 <= w v) ->
    (forall u v, In u K -> In v K -> u <> v -> adj u v = true) -> poly U (member K) <= 1 + sum w K.
  Proof.
    intros ? nonnegative. induction K as [|v K IH]; intros clique; [rewrite poly_empty by easy; simpl; lra|].
    cbn [sum fold_right]. fold (sum w K). specialize (nonnegative v).
    assert (poly U (member K) <= 1 + sum w K) by (apply IH; intros; apply clique; simpl; auto).
    destruct (member K v) eqn:again; [|destruct (in_dec N.eq_dec v U)].
    1,3: rewrite (poly_ext U _ (member K)); [lra | intros; by_cases].
    rewrite (poly_pivot U v), (poly_ext U _ (member K)), (poly_empty U (far v _)); auto; try lra.
    2,3: intros; by_cases.
    intros u _. generalize (clique v u). simpl. rewrite <- !member_spec. unfold far. by_cases. intuition.
  Qed.
End Polynomial.

Lemma poly_weights adj w w' l : (forall v, w v == w' v) -> forall S, poly adj w l S == poly adj w' l S.
Proof. intros H. induction l as [|v l IH]; simpl; intros S; [|destruct (S v); rewrite !IH, ?H]; easy. Qed.

Lemma independence_polynomial_is_poly G l :
  independence_polynomial G l == poly (adjacent G) (fun v => - probability G v) l everything.
Proof.
  set (w := fun v => - probability G v).
  enough (H : forall S, sum (fun I => indicator (forallb S I) * product w I) (stable_subsets G l)
                        == poly (adjacent G) w l S).
  { rewrite <- H. apply sum_ext. intros I _. replace (forallb everything I) with true by now induction I.
    simpl. fold w. lra. }
  induction l as [|v l IH]; intros S; [easy|]. cbn [stable_subsets poly].
  rewrite sum_app, IH, sum_map, sum_filter. apply Qplus_inj_l. simpl forallb. destruct (S v); simpl andb.
  - rewrite <- IH, <- sum_times. apply sum_ext. intros I _.
    replace (forallb (meet _ _) I) with (forallb (fun u => negb (adjacent G v u)) I && forallb S I).
    + rewrite indicator_and. simpl. lra.
    + induction I as [|u I IHI]; simpl; [|rewrite <- IHI]; by_cases; now rewrite ?andb_false_r.
  - apply sum_zero. intros; simpl; lra.
Qed.
