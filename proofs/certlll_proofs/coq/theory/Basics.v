(** * Sums, lists, and tables that are quick to look up *)

From Coq Require Export Bool List NArith ZArith QArith Qabs Lia Lqa FMapPositive.
From Certlll Require Export Statement.
Export ListNotations.
Open Scope Q_scope.

(** [vm_compute] evaluates both arguments of [&&] and [||]. These two forms stop early. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity, only parsing).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity, only parsing).

Lemma both (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. destruct a; auto. discriminate. Qed.
Lemma either (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

Definition less (x y : Q) : bool := negb (Qle_bool y x).
Lemma less_sound x y : less x y = true -> x < y.
Proof. intros H. apply Qnot_le_lt. rewrite <- Qle_bool_iff. unfold less in H. now destruct (Qle_bool y x). Qed.

Lemma times_le c x y : 0 <= c -> x <= y -> c * x <= c * y.
Proof. nra. Qed.

Lemma indicator_nonnegative b : 0 <= indicator b.
Proof. destruct b; simpl; lra. Qed.
Lemma indicator_and a b : indicator (a && b) == indicator a * indicator b.
Proof. now destruct a, b. Qed.
Lemma indicator_le a b : (a = true -> b = true) -> indicator a <= indicator b.
Proof. destruct a; intros H; [rewrite H by easy; lra | apply indicator_nonnegative]. Qed.

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> Q) (l : list A).

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l; simpl; intros H; [lra | apply Qplus_le_compat; auto]. Qed.
  Lemma sum_ext f g l : (forall x, In x l -> f x == g x) -> sum f l == sum g l.
  Proof. induction l; simpl; intros H; [easy | now rewrite H, IHl by auto]. Qed.
  Lemma sum_plus f g l : sum (fun x => f x + g x) l == sum f l + sum g l.
  Proof. induction l; simpl; lra. Qed.
  Lemma sum_times c f l : sum (fun x => c * f x) l == c * sum f l.
  Proof. induction l; simpl; lra. Qed.
  Lemma sum_zero f l : (forall x, In x l -> f x == 0) -> sum f l == 0.
  Proof. induction l; simpl; intros H; [easy | now rewrite H, IHl by auto]. Qed.
  Lemma sum_nonnegative f l : (forall x, 0 <= f x) -> 0 <= sum f l.
  Proof. intros H. induction l as [|x l]; simpl; [|specialize (H x)]; lra. Qed.
  Lemma sum_app f l m : sum f (l ++ m) == sum f l + sum f m.
  Proof. induction l; simpl; lra. Qed.
  Lemma sum_map {B} f (h : B -> A) m : sum f (map h m) = sum (fun x => f (h x)) m.
  Proof. induction m; simpl; congruence. Qed.
  Lemma sum_filter f p l : sum f (filter p l) == sum (fun x => indicator (p x) * f x) l.
  Proof. induction l as [|x l]; simpl; [|destruct (p x); simpl]; lra. Qed.
  Lemma sum_positive f l : 0 < sum f l -> exists x, In x l /\ 0 < f x.
  Proof.
    induction l as [|x l IH]; simpl; intros H; [lra|].
    destruct (Qlt_le_dec 0 (f x)); [eauto|]. destruct IH as (y & ? & ?); [lra | eauto].
  Qed.
  Lemma sum_single f l x : NoDup l -> In x l -> (forall y, In y l -> y <> x -> f y == 0) -> sum f l == f x.
  Proof.
    induction 1 as [|y l fresh _ IH]; simpl; [easy|]. intros [->|inside] others.
    - rewrite sum_zero; [lra|]. intros z ?. apply others; [auto | congruence].
    - rewrite IH, (others y); auto; [lra | congruence].
  Qed.
  Lemma product_nonnegative f l : (forall x, 0 <= f x) -> 0 <= product f l.
  Proof. intros H. induction l; simpl; [lra | now apply Qmult_le_0_compat]. Qed.
End Sums.

Lemma in_count_from n : forall first v, In v (count_from first n) <-> (first <= v < first + N.of_nat n)%N.
Proof. induction n; intros; cbn [count_from In]; [|rewrite IHn]; lia. Qed.
Lemma in_below n v : In v (below n) <-> (v < n)%N.
Proof. unfold below. rewrite in_count_from. lia. Qed.
Lemma below_distinct n : NoDup (below n).
Proof.
  unfold below. generalize 0%N. induction (N.to_nat n); constructor; [rewrite in_count_from; lia | auto].
Qed.

Definition member (l : list N) (v : N) : bool := existsb (N.eqb v) l.
Lemma member_spec l v : member l v = true <-> In v l.
Proof.
  unfold member. rewrite existsb_exists. setoid_rewrite N.eqb_eq.
  split; [now intros (? & ? & ->) | eauto].
Qed.

Lemma entry_beyond {A} (d : A) l i : (size l <= i)%N -> entry d l i = d.
Proof. unfold size. intros. apply nth_overflow. lia. Qed.
Lemma entry_cases {A} (P : A -> Prop) d l i : P d -> (forall x, In x l -> P x) -> P (entry d l i).
Proof. unfold entry. destruct (nth_in_or_default (N.to_nat i) l d) as [| ->]; auto. Qed.

(** ** Tables with keys in [N] *)

Definition table := PositiveMap.t.
Definition empty {A} : table A := PositiveMap.empty A.
Definition get {A} (t : table A) (k : N) : option A := PositiveMap.find (N.succ_pos k) t.
Definition put {A} (k : N) (x : A) (t : table A) : table A := PositiveMap.add (N.succ_pos k) x t.

Lemma get_empty A k : get (@empty A) k = None.
Proof. apply PositiveMap.gempty. Qed.
Lemma get_put {A} k (x : A) t j : get (put k x t) j = if (j =? k)%N then Some x else get t j.
Proof.
  destruct (N.eqb_spec j k) as [->|different]; [apply PositiveMap.gss | apply PositiveMap.gso].
  intros equal. apply different. now rewrite <- (N.pos_pred_succ j), equal, N.pos_pred_succ.
Qed.
Global Arguments get : simpl never.
Global Arguments put : simpl never.

Fixpoint tabulate {A} (l : list A) (first : N) : table A :=
  match l with [] => empty | x :: rest => put first x (tabulate rest (N.succ first)) end.

(** [entry], in logarithmic time once it has its first two arguments. *)
Definition lookup {A} (d : A) (l : list A) : N -> A :=
  let t := tabulate l 0 in fun i => match get t i with Some x => x | None => d end.

Lemma lookup_spec {A} (d : A) l i : lookup d l i = entry d l i.
Proof.
  assert (H : forall k first, get (tabulate l first) (first + N.of_nat k) = nth_error l k).
  { induction l as [|x l IH]; intros; cbn [tabulate]; [rewrite get_empty; now destruct k|].
    rewrite get_put. destruct (N.eqb_spec (first + N.of_nat k) first), k; try lia; [easy|].
    cbn [nth_error]. rewrite <- (IH k (N.succ first)). f_equal. lia. }
  specialize (H (N.to_nat i) 0%N). rewrite N2Nat.id in H. unfold lookup, entry. simpl in H.
  rewrite H. apply nth_default_eq.
Qed.

(** [f], with its first [n] values computed in advance. *)
Definition remember {A} (n : N) (f : N -> A) : N -> A :=
  let t := fold_right (fun v => put v (f v)) empty (below n) in
  fun v => match get t v with Some x => x | None => f v end.

Lemma remember_spec {A} n (f : N -> A) v : remember n f v = f v.
Proof.
  unfold remember. induction (below n) as [|u l IH]; cbn [fold_right]; [now rewrite get_empty|].
  rewrite get_put. now destruct (N.eqb_spec v u) as [->|].
Qed.

(** For each [x], the [y] such that [(x, y)] is listed. *)
Definition partners_in (t : table (list N)) (x : N) : list N := match get t x with Some l => l | None => [] end.
Definition partners (pairs : list (N * N)) : N -> list N :=
  partners_in (fold_right (fun pair t => put (fst pair) (snd pair :: partners_in t (fst pair)) t) empty pairs).

Lemma partners_spec pairs x y : In y (partners pairs x) <-> In (x, y) pairs.
Proof.
  unfold partners. induction pairs as [|[a b] pairs IH]; unfold partners_in at 1; cbn [fold_right fst snd].
  - now rewrite get_empty.
  - rewrite get_put. simpl. rewrite <- IH.
    destruct (N.eqb_spec x a) as [->|]; simpl; intuition congruence.
Qed.

(** ** Sets as tables *)

Definition has (t : table unit) (v : N) : bool := if get t v then true else false.
Definition collect (l : list N) (t : table unit) : table unit := fold_right (fun v => put v tt) t l.

Lemma has_collect l t v : has (collect l t) v = member l v || has t v.
Proof. unfold has. induction l as [|u l IH]; simpl; [easy|]. rewrite get_put. now destruct (v =? u)%N. Qed.

(** [member], in logarithmic time once it has its list. *)
Definition among (l : list N) : N -> bool := has (collect l empty).
Lemma among_spec l v : among l v = member l v.
Proof. unfold among. rewrite has_collect. unfold has. now rewrite get_empty, orb_false_r. Qed.

Fixpoint all_new (seen : table unit) (l : list N) : bool :=
  match l with [] => true | v :: rest => negb (has seen v) &&& all_new (put v tt seen) rest end.
Definition distinct : list N -> bool := all_new empty.

Lemma distinct_sound l : distinct l = true -> NoDup l.
Proof.
  enough (H : forall seen, all_new seen l = true -> NoDup l /\ forall v, In v l -> has seen v = false)
    by (intros new; now destruct (H _ new)).
  induction l as [|v l IH]; simpl; intros seen H; [split; [constructor | easy]|].
  apply both in H as [new rest]. apply IH in rest as [? unseen]. unfold has in unseen.
  setoid_rewrite get_put in unseen. split.
  - constructor; [|easy]. intros again%unseen. now rewrite N.eqb_refl in again.
  - intros u [<-|inside%unseen]; [now apply negb_true_iff | now destruct (u =? v)%N].
Qed.
