(** * Events on independent variables

    Every event is a disjoint union of assignments to its scope, its [cases]. Conditioning on one of them is the same
    as overwriting those variables. That does not touch an event on other variables, and it cannot end a forbidden
    assignment that agrees with it. So both the ordinary and the lopsided graph meet the local lemma's hypothesis. *)

From Certlll Require Export Spaces.

Definition is_distribution (d : distribution) : Prop := (forall c, 0 <= mass d c) /\ sum (mass d) (values d) == 1.

Lemma values_distinct d : NoDup (values d).
Proof. destruct d; apply below_distinct. Qed.
Lemma mass_elsewhere d c : ~ In c (values d) -> mass d c = 0.
Proof.
  destruct d as [n|]; cbn [values mass]; rewrite in_below; intros.
  - now destruct (N.ltb_spec c (Npos n)).
  - apply entry_beyond. lia.
Qed.

Lemma uniform_is_distribution n : is_distribution (Uniform n).
Proof.
  split; [intros c; cbn [mass]; now destruct (c <? _)%N|].
  rewrite (sum_ext _ (fun _ => 1 # n)) by (intros c ?%in_below%N.ltb_lt; cbn [mass]; now rewrite H).
  assert (H : forall k first, sum (fun _ => 1 # n) (count_from first k) == Z.of_nat k # n).
  { induction k as [|k IH]; intros first; [easy|]. cbn [count_from sum fold_right].
    rewrite (IH (N.succ first)), Qinv_plus_distr. now replace (1 + Z.of_nat k)%Z with (Z.of_nat (S k)) by lia. }
  unfold values, below. rewrite H. unfold Qeq. cbn [Qnum Qden]. lia.
Qed.

Definition matches (pairs : list (N * N)) : assignment -> bool := occurs (Forbidden pairs).
Definition overwrite (pairs : list (N * N)) (a : assignment) : assignment :=
  fold_right (fun pair b => update b (fst pair) (snd pair)) a pairs.

Lemma matches_spec pairs a : matches pairs a = true <-> forall pair, In pair pairs -> a (fst pair) = snd pair.
Proof. unfold matches. simpl. rewrite forallb_forall. now setoid_rewrite N.eqb_eq. Qed.

Lemma overwrite_cases pairs a x : overwrite pairs a x = a x \/ In (x, overwrite pairs a x) pairs.
Proof.
  induction pairs as [|[y c] pairs IH]; simpl; [auto|]. unfold update.
  destruct (N.eqb_spec x y) as [->|]; tauto.
Qed.

Lemma occurs_local e a b : (forall x, In x (scope e) -> a x = b x) -> occurs e a = occurs e b.
Proof.
  destruct e as [pairs|xs rows|xs]; simpl; intros H.
  - induction pairs; simpl in *; [easy | now rewrite H, IHpairs by auto].
  - now rewrite (map_ext_in _ _ _ H).
  - destruct xs as [|y xs]; [easy|]. cbn [hd]. rewrite (H y) by now left.
    induction (y :: xs) as [|x l IH]; simpl in *; [easy | now rewrite H, IH by auto].
Qed.

Lemma share_spec e f : share e f = true <-> exists x, In x (scope e) /\ In x (scope f).
Proof. unfold share. rewrite existsb_exists. now setoid_rewrite (member_spec (scope f)). Qed.

Lemma disagree_spec r s : disagree (Forbidden r) (Forbidden s) = true <->
  exists x y, In x r /\ In y s /\ fst x = fst y /\ snd x <> snd y.
Proof.
  simpl. rewrite existsb_exists. setoid_rewrite existsb_exists. setoid_rewrite andb_true_iff.
  setoid_rewrite negb_true_iff. setoid_rewrite N.eqb_eq. setoid_rewrite N.eqb_neq. firstorder.
Qed.

Definition well_formed (e : event) : Prop :=
  NoDup (scope e) /\
  match e with Table xs rows => NoDup rows /\ forall row, In row rows -> length row = length xs | _ => True end.

Section Variables.
  Variable laws : N -> distribution.

  Definition cases (e : event) : list (list (N * N)) :=
    match e with
    | Forbidden pairs => [pairs]
    | Table xs rows => map (combine xs) rows
    | AllEqual [] => [[]]
    | AllEqual (x :: rest) => map (fun c => map (fun y => (y, c)) (x :: rest)) (values (laws x))
    end.
  Definition case_mass : list (N * N) -> Q := product (fun pair => mass (laws (fst pair)) (snd pair)).

  Lemma case_scope e pairs : well_formed e -> In pairs (cases e) -> map fst pairs = scope e.
  Proof.
    destruct e as [|xs rows|[|x xs]]; intros [_ formed]; cbn [cases scope].
    - now intros [<-|[]].
    - intros (row & <- & fit%formed)%in_map_iff. clear formed. revert row fit.
      induction xs; intros [|c row] fit; try easy. simpl. f_equal. auto.
    - now intros [<-|[]].
    - intros (c & <- & _)%in_map_iff. rewrite map_map. apply map_id.
  Qed.

  Lemma occurs_by_cases e a : well_formed e -> (forall x, In x (scope e) -> 0 < mass (laws x) (a x)) ->
    indicator (occurs e a) == sum (fun pairs => indicator (matches pairs a)) (cases e).
  Proof.
    destruct e as [|xs rows|[|x xs]]; intros [_ formed] possible; cbn [cases]; try (unfold matches; simpl; lra).
    - destruct formed as [distinct lengths]. rewrite sum_map.
      assert (same : forall row, In row rows -> matches (combine xs row) a = true <-> map a xs = row).
      { intros row fit%lengths. clear - fit. revert row fit. unfold matches. simpl.
        induction xs; intros [|c row] fit; try easy. simpl. rewrite andb_true_iff, N.eqb_eq, IHxs by auto.
        intuition congruence. }
      assert (other : forall row, In row rows -> row <> map a xs -> indicator (matches (combine xs row) a) == 0).
      { intros row H%same ?. destruct (matches _ a); [|easy]. intuition congruence. }
      cbn [occurs]. destruct in_dec as [inside|].
      + now rewrite (sum_single _ _ _ distinct inside other), (proj2 (same _ inside)).
      + rewrite sum_zero; [easy|]. intros row ?. apply other; congruence.
    - rewrite sum_map, (sum_single _ _ (a x) (values_distinct _)).
      + unfold matches. cbn [occurs hd].
        replace (forallb _ (map _ _)) with (forallb (fun y => (a y =? a x)%N) (x :: xs)); [easy|].
        clear. induction (x :: xs); simpl; congruence.
      + destruct (in_dec N.eq_dec (a x) (values (laws x))) as [|null%mass_elsewhere]; [easy|].
        specialize (possible x (or_introl eq_refl)). now rewrite null in possible.
      + intros c _ ?. unfold matches. simpl. now destruct (N.eqb_spec (a x) c); [congruence|].
  Qed.

  Hypothesis laws_valid : forall x, is_distribution (laws x).
  Notation E := (mean laws).

  Definition drawn (xs : list N) (a : assignment) : Prop :=
    forall x, if member xs x then 0 < mass (laws x) (a x) else a x = 0%N.
  Definition of_values (f : assignment -> Q) : Prop := forall a b, (forall x, a x = b x) -> f a == f b.

  Lemma mean_linear xs : forall c f g, E xs (fun a => c * f a + g a) == c * E xs f + E xs g.
  Proof.
    induction xs as [|x xs IH]; intros; cbn [mean]; [easy|].
    rewrite <- sum_times, <- sum_plus. apply sum_ext. intros value _. rewrite IH. lra.
  Qed.

  Lemma mean_constant xs c : E xs (fun _ => c) == c.
  Proof.
    induction xs as [|x xs IH]; cbn [mean]; [easy|].
    rewrite (sum_ext _ (fun value => c * mass (laws x) value)) by (intros; rewrite IH; lra).
    rewrite sum_times, (proj2 (laws_valid x)). lra.
  Qed.

  Lemma mean_positive xs : forall f, 0 < E xs f -> exists a, drawn xs a /\ 0 < f a.
  Proof.
    induction xs as [|x xs IH]; cbn [mean]; intros f H; [now exists (fun _ => 0%N)|].
    apply sum_positive in H as (c & _ & H). pose proof (proj1 (laws_valid x) c).
    destruct (IH (fun a => f (update a x c))) as (a & possible & ?); [nra|].
    exists (update a x c). split; [|easy]. intros y. unfold update. simpl.
    destruct (N.eqb_spec y x) as [->|]; simpl; [|apply possible].
    destruct (Qlt_le_dec 0 (mass (laws x) c)); [easy|]. assert (null : mass (laws x) c == 0) by lra.
    rewrite null in H. lra.
  Qed.

  Lemma mean_le xs f g : (forall a, drawn xs a -> f a <= g a) -> E xs f <= E xs g.
  Proof.
    intros H. apply Qnot_lt_le. intros larger.
    destruct (mean_positive xs (fun a => -1 * g a + f a)) as (a & ?%H & ?); [rewrite mean_linear|]; lra.
  Qed.

  Lemma mean_ext xs f g : (forall a, drawn xs a -> f a == g a) -> E xs f == E xs g.
  Proof. intros H. apply Qle_antisym; apply mean_le; intros a ?%H; lra. Qed.

  Lemma mean_fixing x c xs : In x xs -> forall f, of_values f ->
    E xs (fun a => indicator (a x =? c)%N * f a) == mass (laws x) c * E xs (fun a => f (update a x c)).
  Proof.
    induction xs as [|y xs IH]; [easy|]. intros inside f values_only. cbn [mean].
    destruct (N.eq_dec y x) as [->|different].
    - set (fixed := E xs (fun a => f (update a x c))).
      rewrite (sum_ext (fun d => _ * E xs (fun a => f (update (update a x d) x c))) (fun d => fixed * mass (laws x) d)).
      2: { intros d _. rewrite Qmult_comm. apply Qmult_comp; [|easy]. apply mean_ext. intros a _. apply values_only.
           intros z. unfold update. now destruct (z =? x)%N. }
      rewrite sum_times, (proj2 (laws_valid x)).
      rewrite (sum_ext _ (fun d => mass (laws x) d * (indicator (d =? c)%N * fixed))).
      + destruct (in_dec N.eq_dec c (values (laws x))) as [listed|unlisted].
        * rewrite (sum_single _ _ c (values_distinct _) listed), N.eqb_refl; [simpl; lra|].
          intros d _ ->%N.eqb_neq. simpl. lra.
        * rewrite (mass_elsewhere _ _ unlisted), sum_zero; [lra|]. intros d ?.
          destruct (N.eqb_spec d c); [congruence | simpl; lra].
      + intros d _. apply Qmult_comp; [easy|]. unfold update at 1. rewrite N.eqb_refl.
        destruct (N.eqb_spec d c) as [->|]; simpl.
        * rewrite Qmult_1_l. apply mean_ext. intros; lra.
        * rewrite (mean_ext _ _ (fun _ => 0)), mean_constant; intros; lra.
    - rewrite <- sum_times. apply sum_ext. intros d _. destruct inside as [|inside]; [easy|].
      unfold update at 1. rewrite (proj2 (N.eqb_neq x y)), (IH inside (fun a => f (update a y d))); auto.
      + rewrite (mean_ext _ _ (fun a => f (update (update a y d) x c))); [lra|]. intros a _. apply values_only.
        intros z. unfold update. destruct (N.eqb_spec z x), (N.eqb_spec z y); congruence.
      + intros a b H. apply values_only. intros z. unfold update. now rewrite H.
  Qed.

  Lemma mean_matching xs pairs : NoDup (map fst pairs) -> incl (map fst pairs) xs -> forall f, of_values f ->
    E xs (fun a => indicator (matches pairs a) * f a) == case_mass pairs * E xs (fun a => f (overwrite pairs a)).
  Proof.
    induction pairs as [|[x c] pairs IH]; cbn [map fst]; intros distinct inside f values_only.
    { simpl. rewrite Qmult_1_l. apply mean_ext. intros; lra. }
    apply NoDup_cons_iff in distinct as [fresh distinct]. apply incl_cons_inv in inside as [? inside].
    rewrite (mean_ext _ _ (fun a => indicator (a x =? c)%N * (indicator (matches pairs a) * f a)))
      by (intros; unfold matches; simpl; rewrite indicator_and; lra).
    rewrite mean_fixing; [|easy|].
    2: { intros a b same. unfold matches. now rewrite (values_only a b same), (occurs_local _ a b). }
    rewrite (mean_ext _ _ (fun a => indicator (matches pairs a) * f (update a x c))), IH; auto.
    - unfold case_mass. simpl. lra.
    - intros a b same. apply values_only. intros z. unfold update. now rewrite same.
    - intros a _. unfold matches. rewrite (occurs_local _ _ a); [easy|]. intros z ?. unfold update.
      destruct (N.eqb_spec z x); [now subst | easy].
  Qed.

  Lemma mean_occurring xs e f : well_formed e -> incl (scope e) xs -> of_values f ->
    E xs (fun a => indicator (occurs e a) * f a)
    == sum (fun pairs => case_mass pairs * E xs (fun a => f (overwrite pairs a))) (cases e).
  Proof.
    intros formed inside values_only.
    rewrite (mean_ext _ _ (fun a => f a * sum (fun pairs => indicator (matches pairs a)) (cases e))).
    2: { intros a possible. rewrite occurs_by_cases; [lra | easy |]. intros x H%inside%member_spec.
         specialize (possible x). now rewrite H in possible. }
    rewrite (sum_ext _ (fun pairs => E xs (fun a => indicator (matches pairs a) * f a))).
    2: { intros pairs same%case_scope; [|easy]. rewrite mean_matching; rewrite ?same; try easy. apply formed. }
    induction (cases e) as [|pairs l IH]; simpl.
    - rewrite (mean_ext _ _ (fun _ => 0)), mean_constant; intros; lra.
    - rewrite <- IH, <- (Qmult_1_l (E xs (fun a => indicator _ * _))), <- mean_linear. apply mean_ext. intros; lra.
  Qed.

  Lemma probability_by_cases e : well_formed e ->
    E (scope e) (fun a => indicator (occurs e a)) == sum case_mass (cases e).
  Proof.
    intros formed. rewrite (mean_ext _ _ (fun a => indicator (occurs e a) * 1)) by (intros; lra).
    rewrite mean_occurring by easy. apply sum_ext. intros. rewrite mean_constant. lra.
  Qed.

  (** An event cannot end an event to which it is not related. *)
  Definition separates (related : event -> event -> bool) : Prop :=
    forall e f pairs a, well_formed e -> related e f = false -> In pairs (cases e) ->
      occurs f a = true -> occurs f (overwrite pairs a) = true.

  Lemma share_separates : separates share.
  Proof.
    intros e f pairs a formed unrelated same%case_scope <-; [|easy]. apply occurs_local. intros x ?.
    destruct (overwrite_cases pairs a x) as [|inside%(in_map fst)]; [easy|]. rewrite same in inside.
    apply not_true_iff_false in unrelated. destruct unrelated. apply share_spec. eauto.
  Qed.

  Lemma disagree_separates : separates disagree.
  Proof.
    intros [r| |] [s| |]; try apply share_separates. intros pairs a _ unrelated [<-|[]].
    fold (matches s). rewrite !matches_spec. intros H pair inside.
    destruct (overwrite_cases r a (fst pair)) as [->|]; [auto|].
    destruct (N.eq_dec (overwrite r a (fst pair)) (snd pair)); [easy|].
    apply not_true_iff_false in unrelated. destruct unrelated. apply disagree_spec. eauto 7.
  Qed.
End Variables.

Definition valid (I : instance) : Prop :=
  (forall x, is_distribution (law I x)) /\ forall v, well_formed (entry (Table [] []) (bad I) v).

Theorem shearer_solves related I : valid I -> separates (law I) related -> undirected (dependency related I) ->
  shearer_holds (dependency related I) -> solvable I.
Proof.
  intros [laws_valid formed] separate symmetric holds. set (number := entry (Table [] []) (bad I)) in *.
  set (xs := below (size (variables I)) ++ flat_map scope (bad I)).
  assert (inside : forall v, incl (scope (number v)) xs).
  { intros v. apply (entry_cases (fun e => incl (scope e) xs)); [easy|].
    intros e ? x ?. apply in_or_app. right. apply in_flat_map. eauto. }
  assert (nonnegative : forall pairs, 0 <= case_mass (law I) pairs)
    by (intros; apply product_nonnegative; intros; apply laws_valid).
  set (A v := occurs (number v)).
  destruct (mean_positive _ laws_valid xs (fun a => indicator (none_of A (below (size (bad I))) a)))
    as (a & possible & good).
  - apply (local_lemma _ (fun b => mean (law I) xs (fun a => indicator (b a))) (dependency related I) A); auto.
    + intros b c H. apply mean_le; auto using indicator_le.
    + intros b c. rewrite <- (Qmult_1_l (mean _ _ (fun a => indicator (b a && _)))), <- mean_linear.
      apply mean_ext; [easy|]. intros a _. destruct (b a), (c a); simpl; lra.
    + now rewrite mean_constant.
    + intros v others _ distant. cbn [probability dependency]. fold number.
      rewrite (mean_ext _ laws_valid _ _ _ (fun a _ => indicator_and _ _)).
      unfold A at 1. rewrite mean_occurring, probability_by_cases; auto.
      * rewrite Qmult_comm, <- sum_times. apply sum_le. intros pairs ?. rewrite (Qmult_comm _ (case_mass _ _)).
        apply times_le, mean_le; auto. intros a _. apply indicator_le. rewrite !none_of_spec. intros H' u Hu.
        specialize (H' u Hu). destruct (A u a) eqn:before; [|easy]. rewrite <- H'. symmetry.
        apply (separate (number v)); auto. now apply distant.
      * intros a b same. replace (none_of A others b) with (none_of A others a); [easy|].
        clear - same. induction others as [|u l IH]; simpl; [easy|]. unfold A at 1 3.
        now rewrite IH, (occurs_local _ a b).
    + intros v _. cbn [probability dependency]. rewrite probability_by_cases; auto using sum_nonnegative.
  - exists a. split.
    + intros x. specialize (possible x). destruct (member xs x) eqn:listed; [easy|].
      unfold law. rewrite possible, entry_beyond; [easy|]. apply N.nlt_ge. intros ?%in_below.
      apply not_true_iff_false in listed. apply listed, member_spec, in_or_app. now left.
    + intros e (k & ? & <-)%(In_nth _ _ (Table [] [])). destruct (none_of A _ a) eqn:none; [|easy].
      rewrite none_of_spec in none. rewrite <- (Nat2N.id k). apply none, in_below. unfold size. lia.
Qed.
